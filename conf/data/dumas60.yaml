name: dumas60
sets: [dumas60]
