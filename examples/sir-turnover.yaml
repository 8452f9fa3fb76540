# The population keeps its size: whoever dies or leaves is replaced by a susceptible.
# R0 = beta / (b + gamma), and the state spirals in to S = N / R0.
name: SIR with turnover
time: { end: 1000, step: 2 }
compartments: [S, I, R]
infected: [I]
parameters:
  beta: 0.6
  gamma: 0.2
  b: 0.004                      # turnover, per person and day
flows:
  infection: S -> I @ beta * S * I / N
  recovery: I -> R @ gamma * I
  turnover_I: I -> S @ b * I
  turnover_R: R -> S @ b * R
population: 50000
initial:
  I: 10
