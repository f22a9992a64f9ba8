using SimCoupledBO.Cli;
using SimCoupledBO.Cli.Terminal;

return Application.Run(args, Streams.OfProcess());
