"""Write a study for a user to edit."""

from pathlib import Path

from interlink.errors import InputError
from interlink.files import atomic_path
from interlink.study.bundle import workflow_root

# Folder in the new study, and the folder of the workflow that it is copied from.
_FOLDERS = {
    "config": "config",
    "resources/cases": "resources/cases",
    "profiles/slurm": "workflow/profiles/slurm",
}


def init_study(folder: str | Path) -> None:
    """Write the configs, the example cases and the Slurm profile to `folder`. Nothing is written over."""
    try:
        contents = {
            Path(folder, target, source.relative_to(workflow_root() / origin)): source.read_bytes()
            for target, origin in _FOLDERS.items()
            for source in sorted((workflow_root() / origin).rglob("*"))
            if source.is_file()
        }
        edited = [
            path for path, content in contents.items() if path.exists() and path.read_bytes() != content
        ]
        if edited:
            raise InputError(
                f"{path} exists and would be overwritten. Move it, or name another folder." for path in edited
            )
        for path, content in contents.items():
            with atomic_path(path) as temporary:
                temporary.write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}. Name a folder that can be written.") from None
