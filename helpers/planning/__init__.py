"""From a planner's file to a checked weekly roster, and its workbook."""
