export { type Channel, type ChannelOptions, createChannel } from './channel.js';
export { type ErrorRates, errorRates, toCsv } from './rates.js';
export {
  mergeSimulations,
  parseSimulation,
  type Simulation,
  type SimulationPoint,
  type SimulationSetup,
} from './result.js';
export { type SimulationOptions, simulate } from './simulate.js';
