"""One module per synthesis method, on one shared minimax search."""
