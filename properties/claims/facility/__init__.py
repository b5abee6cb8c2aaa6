"""The claims about facility location with deadlines or delay."""
