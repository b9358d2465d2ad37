"""Read, run and build the notebooks: `seirs run`, `seirs init` and `seirs book`."""
