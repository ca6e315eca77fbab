"""What `broodsim theory` reports for each paper: named values, tables and notes."""
