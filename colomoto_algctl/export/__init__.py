"""Writing models: plain, controlled, or with controls stored in them."""
