// Starts the virtual vehicle of vda-5050-lib. It logs each action and each edge that it begins.

const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const { brokerUrl, serialNumber, position, timeLapse } = JSON.parse(process.argv[2]);

class LoggingAdapter extends VirtualAgvAdapter {
  executeAction(context) {
    if (context.scope === "node") console.log("began", context.action.actionType);
    super.executeAction(context);
  }

  traverseEdge(context) {
    console.log("began", context.edge.edgeId);
    super.traverseEdge(context);
  }
}

const vehicle = new AgvController(
  { manufacturer: "Peer", serialNumber },
  { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl, heartbeat: 10 } },
  { agvAdapterType: LoggingAdapter, publishVisualizationInterval: 100 },
  { initialPosition: { mapId: "hall", theta: 0, ...position }, timeLapse, tickRate: 50 },
);
vehicle.start().then(() => console.log("ready"));
