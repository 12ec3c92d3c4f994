name: streets200
sets: [streets200]
