"""The reviews, and the declarations of tables and steps that they are made of."""
