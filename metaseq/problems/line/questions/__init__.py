"""What can be asked of a line, the stages that answer it, and the answer in words."""
