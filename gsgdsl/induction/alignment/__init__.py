"""Links the parts of each form to words."""
