"""Answers a planner's questions from the office's figures."""
