"""What the page at `/` shows of the data. `assets` is built from the folder `workbench` of the repository."""
