"""One file to a subcommand. Each imports the library only when it runs, to keep `--help` quick."""
