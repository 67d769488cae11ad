// node tank.js PORT FOLDER: a tank, y = 2u with a lag of two samples, on loopback.
// The tank moves on by one sample at each heartbeat, so the result does not depend on the machine's pace.
const opcua = require("node-opcua");

const [port, folder] = process.argv.slice(2);
const tags = {u: 0.5, y: 1, beat: 0};
const types = {u: "Float", y: "Double", beat: "Int16"};

function store(name, value) {
  tags[name] = value;
  if (name === "beat") {
    tags.y += -Math.expm1(-0.5) * (2 * tags.u - tags.y);
  }
  console.log(name, value);
  return opcua.StatusCodes.Good;
}

async function main() {
  const certificates = new opcua.OPCUACertificateManager({rootFolder: folder});
  const server = new opcua.OPCUAServer({
    port: Number(port),
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    registerServerMethod: opcua.RegisterServerMethod.HIDDEN,
    securityPolicies: [opcua.SecurityPolicy.None],
    securityModes: [opcua.MessageSecurityMode.None],
    serverCertificateManager: certificates,
    userCertificateManager: certificates,
    serverCapabilities: {operationLimits: {maxNodesPerRead: 2, maxNodesPerWrite: 1}},
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  const tank = space.registerNamespace("urn:tank");
  for (const [name, dataType] of Object.entries(types)) {
    tank.addVariable({
      organizedBy: space.rootFolder.objects,
      browseName: name,
      nodeId: `s=${name}`,
      dataType,
      minimumSamplingInterval: 100,
      value: {
        get: () => new opcua.Variant({dataType, value: tags[name]}),
        set: variant => store(name, variant.value),
      },
    });
  }
  await server.start();
  console.log("listening");
}

main();
