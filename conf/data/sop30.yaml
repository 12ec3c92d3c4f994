name: sop30
sets: [sop30]
