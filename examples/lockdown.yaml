# Transmission is left free to drift, and a filter follows it from the daily counts.
# The counts are synthetic: made with 50 first cases, and beta = 0.5 until day 35 and 0.14 after it.
#   brote forecast lockdown.yaml --horizon 14 --seed 1
#   brote forecast lockdown.yaml --horizon 7 --backtest --seed 1
#   brote report lockdown.yaml --out report.html
name: SEIR that follows a change in transmission from daily cases
time: { end: 120, start: 2026-01-05 }
compartments: [S, E, I, R]
infected: [E, I]
parameters:
  beta: 0.4                     # a guess, as is the next
  first: 30
  sigma: 1/3
  gamma: 1/5
  reported: 0.25
flows:
  infection: S -> E @ beta * S * I / N
  onset: E -> I @ sigma * E
  recovery: I -> R @ gamma * I
population: 1000000
initial: { I: first }
observations:
  table: lockdown.csv
  time: date
  series:
    cases: { expect: reported * new(onset), noise: negative-binomial, size: 50 }
estimate:                       # sd: how far off a guess may be; drift: how much it may change in a day
  beta: { min: 0, max: 2, sd: 0.1, drift: 0.03 }
  first: { min: 1, max: 1000, sd: 20 }
