# A rule for the root's first ascent, and a network that then ranks edges. The sizes are the
# network's. experiment=ascent has instances and a schedule that suit it.
name: ascent
width: 16
layers: 3
trees: 1
