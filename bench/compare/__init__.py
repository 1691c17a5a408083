"""Scores Lacuna beside scikit-learn peers. It shares no code with the product, so it can check it."""
