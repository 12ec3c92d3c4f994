"""The functions that `import hkdist` offers, where they tie several packages together."""
