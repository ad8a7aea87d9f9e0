"""Results for people: figures in words, diagrams as pictures, and the PDF report."""
