"""What every layer uses: errors, options and progress. It knows nothing of sequences."""
