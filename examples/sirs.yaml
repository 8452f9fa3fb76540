# Immunity fades and transmission follows the seasons, so there is a wave every winter.
name: SIRS with waning immunity and seasons
time: { end: 6 * 365, step: 7, start: 2026-01-01 }
compartments: [S, I, R]
infected: [I]
parameters:
  R0: 2
  gamma: 1/5
  omega: 1/365                  # 1 / days immune
  season: 0.15                  # how far transmission swings about its mean
  beta: R0 * gamma * (1 + season * cos(2 * pi * t / 365))
flows:
  infection: S -> I @ beta * S * I / N
  recovery: I -> R @ gamma * I
  waning: R -> S @ omega * R
population: 1000000
initial:
  I: 2000
  R: 0.45 * population
