"""Call-by-call simulation. It shares no formula with the analytic models."""
