"""Run a method, a recipe or a saved model on a study. `runner` leads the way."""
