"""A term as a workbook. Reading goes tables → headers → reading; `sheets` says what each sheet holds."""
