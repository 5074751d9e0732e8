"""From agents needed to shifts, and from shifts to a roster."""
