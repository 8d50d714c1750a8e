"""The equations of each kind of component."""
