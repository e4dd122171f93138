# The demo's toy factory. The workspaces, and where each robot starts, are in its domain.
slug: toys
name: Toy factory
kind: teams
domain: teams-domain.yaml
output: packing
max_open_jobs: 6
simulation: {operator_delay_s: 300}

nodes: # a station for each team, for the stock and for the finished toys
  - {name: timber, label: Timber store, x: 0, y: 0, station: true}
  - {name: carving, label: Carving team, x: 4, y: 0, station: true}
  - {name: painting, label: Painting team, x: 10, y: 0, station: true}
  - {name: packing, label: Packing, x: 14, y: 0, station: true}

lanes: []

devices:
  - {name: wet1, label: Wet worker 1, kind: worker, node: carving}
  - {name: wet2, label: Wet worker 2, kind: worker, node: painting}
  - {name: dry1, label: Dry worker 1, kind: worker, node: painting}
  - {name: charger1, label: Charger 1, kind: charger, node: carving}
  - {name: charger2, label: Charger 2, kind: charger, node: painting}
  - {name: carving-line, label: Carving line, kind: line, node: carving}
  - {name: painting-line, label: Painting line, kind: line, node: painting}
