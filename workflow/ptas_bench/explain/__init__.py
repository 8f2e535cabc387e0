"""`ptas explain`: one page that follows some jobs through a real run of the scheme."""
