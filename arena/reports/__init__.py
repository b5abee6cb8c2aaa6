"""Present results to people, as text, tables and pictures."""
