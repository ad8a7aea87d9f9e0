"""Tables as people save them: one reader and one writer for CSV, TSV and XLSX."""
