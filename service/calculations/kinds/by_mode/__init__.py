"""The kinds `endurance-limit` and `notch`, which answer in each mode and judge nothing."""
