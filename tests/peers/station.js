// An OPC UA server on node-opcua, with a machine that has Job Management and a plain PLC.
// The stack, the security and the type model are third-party. The jobs' logic is ours: a job takes
// its argument `seconds`, fails if `ending` is "fail", and is refused if `ending` is "refuse".

const path = require("node:path");
const opcua = require("node-opcua");

const { DataType, StatusCodes, VariantArrayType } = opcua;
const { port, folder, password } = JSON.parse(process.argv[2]);
const ISA95 = "http://opcfoundation.org/UA/ISA95-JOBCONTROL_V2/";
const [RUNNING, ENDED, ABORTED] = [3, 5, 6];

function variable(space, name, dataType, value) {
  const node = space.getOwnNamespace().addVariable({
    organizedBy: space.rootFolder.objects,
    browseName: name,
    nodeId: `s=${name}`,
    dataType,
    value: { dataType, value },
  });
  return {
    get: () => node.readValue().value.value,
    set: (value) => node.setValueFromSource({ dataType, value }),
  };
}

function work(name, seconds, progress, end) {
  console.log("began", name);
  const start = Date.now();
  const timer = setInterval(() => {
    const share = (Date.now() - start) / 1000 / seconds;
    progress.set(share < 1 ? share : 0);
    if (share < 1) return;
    clearInterval(timer);
    end();
  }, 20);
  return () => clearInterval(timer);
}

function addMachine(space) {
  const progress = variable(space, "JobProgress", "Double", 0);
  const machine = space.getOwnNamespace().addObject({
    organizedBy: space.rootFolder.objects,
    browseName: "Machine",
  });
  const jobsSpace = space.getNamespace("http://opcfoundation.org/UA/Machinery/Jobs/");
  const { jobOrderControl: control, jobOrderResults: results } = jobsSpace
    .findObjectType("JobManagementType")
    .instantiate({
      componentOf: machine,
      browseName: { name: "JobManagement", namespaceIndex: jobsSpace.index },
      optionals: ["StoreAndStart", "Abort", "Clear"].map((name) => `JobOrderControl.${name}`),
    });
  const make = (type, fields) =>
    space.constructExtensionObject(space.getNamespace(ISA95).findDataType(type), fields);
  const jobs = new Map();
  const states = (job) => [{ stateNumber: job.state, stateText: { text: `${job.state}` } }];
  const code = (low) => ({ dataType: DataType.UInt64, arrayType: VariantArrayType.Scalar, value: [0, low] });
  const answer = (low, ...before) => ({
    statusCode: low === 1 ? StatusCodes.Good : StatusCodes.Uncertain,
    outputArguments: [...before, code(low)],
  });
  const bind = (method, handle) =>
    method.bindMethod(async ([first], _context) => {
      const result = handle(first.value);
      list();
      return result;
    });
  const list = () =>
    control.jobOrderList.setValueFromSource({
      dataType: DataType.ExtensionObject,
      arrayType: VariantArrayType.Array,
      value: [...jobs.values()].map((job) =>
        make("ISA95JobOrderAndStateDataType", { jobOrder: job.order, state: states(job) }),
      ),
    });
  list();

  bind(control.storeAndStart, (order) => {
    const given = Object.fromEntries(order.jobOrderParameters.map((p) => [p.ID, p.value.value]));
    if (given.ending === "refuse" || jobs.size >= 2) return answer(16); // so it must be cleared
    const job = { order, state: RUNNING, result: 0 };
    // An Int64 comes as [high, low].
    job.stop = work(order.workMasterID[0].ID, [given.seconds ?? 0.1].flat().at(-1), progress, () => {
      Object.assign(job, { state: ENDED, result: given.ending === "fail" ? 2 : 1 });
      list();
    });
    jobs.set(order.jobOrderID, job);
    return answer(1);
  });
  bind(control.abort, (id) => {
    if (jobs.get(id)?.state !== RUNNING) return answer(8);
    jobs.get(id).stop();
    jobs.get(id).state = ABORTED;
    return answer(1);
  });
  bind(control.clear, (id) => answer(jobs.delete(id) ? 1 : 2));
  bind(results.requestJobResponseByJobOrderID, (id) => {
    const job = jobs.get(id);
    if (!job) return answer(2, { dataType: DataType.ExtensionObject, value: null });
    const value = make("ISA95JobResponseDataType", {
      jobResponseID: id,
      jobOrderID: id,
      jobState: states(job),
      jobResponseData: [{ ID: "JobResult", value: { dataType: DataType.Int32, value: job.result } }],
    });
    return answer(1, { dataType: DataType.ExtensionObject, value });
  });
}

function addPlc(space) {
  const [command, status, error] = ["Command", "Status", "Error"].map((name) => variable(space, name, "Int16", 0));
  const [request, echo, cancel] = ["Request", "Echo", "Cancel"].map((name) => variable(space, name, "Int32", 0));
  const [seconds, progress] = ["Seconds", "Progress", "Force"].map((name) => variable(space, name, "Float", 0));
  const ending = variable(space, "Ending", "String", "");
  let stop;
  const end = (code, why = 0) => {
    error.set(why);
    status.set(code);
  };
  setInterval(() => {
    if (status.get() === 1 && cancel.get() === echo.get()) {
      stop();
      end(4);
    }
    if (status.get() === 1 || [0, echo.get()].includes(request.get())) return;
    const fails = ending.get() === "fail";
    if (ending.get() === "refuse") {
      end(5, 12);
    } else {
      status.set(1);
      stop = work(`command ${command.get()}`, seconds.get() || 0.1, progress, () => (fails ? end(3, 17) : end(2)));
    }
    echo.set(request.get());
  }, 20);
}

async function main() {
  const manager = (name) =>
    new opcua.OPCUACertificateManager({
      rootFolder: path.join(folder, name),
      automaticallyAcceptUnknownCertificate: false,
    });
  const server = new opcua.OPCUAServer({
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    port,
    securityPolicies: [opcua.SecurityPolicy.Basic256Sha256],
    securityModes: [opcua.MessageSecurityMode.SignAndEncrypt],
    allowAnonymous: false,
    userManager: { isValidUser: (name, given) => name === "cell" && given === password },
    serverCertificateManager: manager("server"),
    userCertificateManager: manager("users"),
    serverCapabilities: { maxSessions: 100 },
    nodeset_filename: [
      opcua.nodesets.standard,
      ...["opc.ua.isa95-jobcontrol.nodeset2.xml", "Opc.Ua.Machinery.Jobs.Nodeset2.xml"].map(
        (name) => path.join(path.dirname(opcua.nodesets.standard), name),
      ),
    ],
  });
  await server.initialize();
  addMachine(server.engine.addressSpace);
  addPlc(server.engine.addressSpace);
  await server.start();
  const hash = require("node:crypto").createHash("sha256").update(server.getCertificate());
  console.log("ready", hash.digest("hex"));
}

main();
