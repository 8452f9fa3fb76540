# The model of a trial over random networks, which replace these three synthetic patches.
#   brote trial trial.yaml --network newman-watts --draw population=1e4:1e6 --draw beta=1.5:2.5 --apply beta=0.5*beta
#   brote prioritize trial.yaml --apply beta=0.5*beta
name: SIR with day trips, for trials of where to act
time: { end: 60 }
compartments: [S, I, R]
infected: [I]
parameters:
  gamma: 0.7
  shield: 0                     # --apply shield=0.5 protects a patch's residents wherever they go
flows:
  infection: S -> I @ (1 - shield) * S * visited(beta * present(I) / present(N))
  recovery: I -> R @ gamma * I
patches: [[id, population, beta], [p1, 40000, 2.4], [p2, 600000, 1.6], [p3, 150000, 2]]
residence:
  shares: [[from, to, share], [p1, p2, 0.25], [p2, p3, 0.1], [p3, p1, 0.05], [p3, p2, 0.2]]
initial:
  I: { p1: 1 }
