"""Running calculations for a user: with stored data, a permission check and an audit entry."""
