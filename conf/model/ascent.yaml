# A rule for the root's first ascent. experiment=ascent has instances and a schedule that suit it.
name: ascent
width: 1
layers: 1
trees: 1
