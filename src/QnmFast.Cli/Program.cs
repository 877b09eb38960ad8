using System.Runtime.InteropServices;
using System.Text;
using QnmFast.Cli;

using var profile = App.CommandIn(args) is { } command ? StartupProfile.Start(command) : null;
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => AtomicFile.DeleteUnfinished());
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => AtomicFile.DeleteUnfinished());
Console.OutputEncoding = new UTF8Encoding(false);
return App.Run(args, Terminal.OfProcess());
