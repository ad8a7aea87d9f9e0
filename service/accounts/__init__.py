"""Users, their roles, and the secrets that stand for them."""
