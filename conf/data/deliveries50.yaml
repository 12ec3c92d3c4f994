name: deliveries50
sets: [deliveries50]
