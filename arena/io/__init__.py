"""Reading and writing instances, witnesses and users' files."""
