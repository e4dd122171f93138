# Each team needs a station of its name on the map, and each robot and line a device.
# On a grid, L is a place at the line, P the pit stop, # an obstacle and . free floor.
teams:
  - name: first
    line: first-line
    grid:
      - ".LL."
      - "..PP"
    stages:
      - {name: paint, tool: brush, workers: [wet], gives: {colour: [red, blue]}}
    robots:
      worker: {type: wet, at: [1, 0], tool: brush}
      charger: {type: charger, at: [0, 0]}
