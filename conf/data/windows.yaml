# Every kind with time windows or precedences. Half of the sets are in Dumas's style.
name: windows
sets: [
  dumas25w200, dumas30w100, dumas30w140, dumas35w180, dumas40w60, dumas40w80, dumas40w120,
  dumas40w160, dumas45w200, dumas50w100, dumas50w140, dumas60w80, dumas60w120, dumas80w100,
  dumas100w60,
  solomon25, solomon32, solomon40, deliveries30w7200, deliveries50, deadlines25, crane30, crane55,
  neural_easy25, neural_medium45, neural_hard50, pairs10, pairs14, sop25, sop35,
]
train: 10
validation: 3
test: 5
