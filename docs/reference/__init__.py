"""The generated parts of the manual. The `blocks` of each module are the paragraphs and tables of one."""
