"""Results for people: inputs and steps in words, diagrams as pictures, and the PDF report."""
