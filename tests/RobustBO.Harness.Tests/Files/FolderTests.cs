using RobustBO.Harness.Files;

namespace RobustBO.Harness.Tests.Files;

public class FolderTests : FolderFixture
{
    [Test]
    public void A_lock_keeps_a_second_writer_out_until_it_is_released()
    {
        FolderLock Take() => FolderLock.Take(Folder.Root, "lock", "run", Assert.Fail);

        using (Take())
            Assert.That(Take, Throws.TypeOf<InputException>().With.Message.Contains("another run is writing"));
        Take().Dispose();
    }

    [Test]
    [Platform("Linux", Reason = "The runtime's switch imitates a file system that refuses locks.")]
    public async Task A_file_system_with_no_locks_is_reported()
    {
        var (exitCode, output) = await ExternalProgram.Run(
            "env", Folder.Root, "DOTNET_SYSTEM_IO_DISABLEFILELOCKING=1", "dotnet", CommandLine.ProgramPath,
            "ask", "run", "--problem", "analytic-2d");

        Assert.That(exitCode, Is.Zero, output);
        Assert.That(output, Does.Contain("run is on a file system with no locks"));
    }

    [TestCase(2, true)]
    [TestCase(3, false)]
    public void A_file_that_is_held_for_a_moment_is_tried_again(int refusals, bool succeeds)
    {
        var attempts = 0;
        void Rename() => _ = ++attempts > refusals ? 0 : throw new UnauthorizedAccessException();

        Assert.That(
            () => AtomicFile.Persist(Rename, [0, 0]), succeeds ? Throws.Nothing : Throws.TypeOf<UnauthorizedAccessException>());
        Assert.That(attempts, Is.EqualTo(3));
    }
}
