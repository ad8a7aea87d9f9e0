"""What the API and the pages share: requests and their limits, logs and metrics."""
