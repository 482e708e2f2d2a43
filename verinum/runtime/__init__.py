"""Workers, progress, files and the machine's resources."""
