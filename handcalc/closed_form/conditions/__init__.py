"""Inequalities in a frame's symbols: how they are formed, simplified and proved."""
