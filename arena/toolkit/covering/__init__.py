"""The parts shared by covering problems, in which items are bought once and kept forever."""
