"""CSV files and workbooks: of rules, of drugs and of scenarios."""
