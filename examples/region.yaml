# Forty towns and the people who commute between them. The towns and all their numbers are synthetic.
# To use your own region, replace the two tables; `brote check region.yaml` shows how they were read.
#   brote report region.yaml --out report.html
#   brote simulate region.yaml --total
#   brote simulate region.yaml --scenario early --out early.csv
name: Influenza in a commuting region of forty towns
time: { end: 200, start: 2026-01-05 }
compartments: [S, E, I, R]
infected: [E, I]
parameters:
  R0: 1.8
  sigma: 1/2                    # 1 / days from infection to being infectious
  gamma: 1/3                    # 1 / days infectious
  beta: R0 * gamma
  travel: 1/3                   # the share of the day that a commuter is away
  start_day: 55
define:
  prevalence: present(I) / present(N)     # among all who are in a town, visitors included
flows:
  infection: S -> E @ S * visited(beta * prevalence)
  onset: E -> I @ sigma * E
  recovery: I -> R @ gamma * I
patches: { table: region-towns.csv }
residence: { commuters: region-commuters.csv, away: travel }
initial:
  I: { T07: 10 }
interventions:
  distancing:
    from: start_day
    until: start_day + 42
    set: { beta: 0.7 * beta, travel: 0.5 * travel }
scenarios:
  early: { start_day: 30 }
  no-distancing: { start_day: 10000 }
