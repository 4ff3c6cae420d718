"""South Coast Chapter X: results against limits."""
