# One outbreak in a closed population: people are susceptible (S), infectious (I) or recovered (R).
#   brote analyze sir.yaml
#   brote simulate sir.yaml
#   brote simulate sir.yaml --method ssa --runs 1000 --summary
name: SIR, one outbreak in a closed population
time: { end: 160 }              # days; add `start: 2026-01-05` to get dates
compartments: [S, I, R]
infected: [I]
parameters:
  R0: 2.5                       # cases caused by one case while everyone is susceptible
  gamma: 1/7                    # 1 / days infectious
  beta: R0 * gamma              # follows R0 and gamma, also under --set R0=1.5
flows:                          # source -> target @ people a day
  infection: S -> I @ beta * S * I / N
  recovery: I -> R @ gamma * I
population: 10000
initial:
  I: 5                          # S, the first compartment, gets the rest
