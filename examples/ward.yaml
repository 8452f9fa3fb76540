# An infection that leaves no immunity, among so few people that it must die out in the end.
#   brote exact ward.yaml
#   brote exact ward.yaml --set R0=1 --only mean_extinction_time
name: SIS in a ward, small enough for exact probabilities
time: { end: 120 }
compartments: [S, I]
infected: [I]
parameters:
  R0: 1.5
  gamma: 1/5                    # 1 / days infectious
  beta: R0 * gamma
  size: 50                      # people
flows:
  infection: S -> I @ beta * S * I / N
  recovery: I -> S @ gamma * I
initial: { I: 1, S: size - I }
