# The infected are first exposed (E) and only then infectious. Two measures act at fixed times.
name: SEIR with a latent period, distancing and vaccination
time: { end: 240, start: 2026-01-05 }
compartments: [S, E, I, R]
infected: [E, I]
parameters:
  R0: 2.4
  sigma: 1/3                    # 1 / days from infection to being infectious
  gamma: 1/5
  beta: R0 * gamma
  start_day: 40
flows:
  infection: S -> E @ beta * S * I / N
  onset: E -> I @ sigma * E
  recovery: I -> R @ gamma * I
population: 500000
initial:
  E: 20
interventions:
  distancing:                   # holds from its first day up to, not on, its last
    from: start_day
    until: start_day + 45
    set: { beta: 0.5 * beta }
  vaccination:                  # moves people at once
    at: 2026-03-30
    move: S -> R
    share: 0.3
scenarios:
  late: { start_day: 60 }
