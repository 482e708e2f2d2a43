"""What every kind of problem needs: the file format, exact and float arithmetic, and the frame for rules."""
