name: dumas40w120
sets: [dumas40w120]
