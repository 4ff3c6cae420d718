"""South Coast Chapter X: flow."""
