package cluster_test

// An exception names tests in driver_test that cannot apply to a cluster. Every other test there must pass on it.
type exception struct {
	reason string
	// failsWith is a regular expression for the steps that cannot apply. The tests still run, up to such
	// a step or past it, and must not fail in any other way. Without it they do not run.
	failsWith string
	tests     string
}

var exceptions = []exception{
	{reason: "it is about modernc's own connection: its methods, authorizer, hooks, limits, memory or errors", tests: `
		TestAuthorizerIsAskedWhatModerncAsks TestAuthorizerJudgesFunctionsByTheirWrittenNames
		TestAuthorizerCanRefuseTheAddedStatements TestMaintenanceUnderEveryVerdict TestRebuildSeesWhatTheAuthorizerHides
		TestInspectAndExportRefuseWhatIsHidden TestLimitsBindOnlyWhatIsWritten TestHooksHaveEveryStoredName
		TestHookThatComesTooEarlySaysWhatToDo TestManyNamesTakeBoundedMemory TestLimits TestSortKeepsNoMemory
		TestFunctionResultsOfAnySize TestHasEveryMethodOfModernc TestRawMethods TestErrorsAndTypesAreModerncs
		TestPragmasInTheDSNHaveOurCollations TestWrapTracer TestWrapNeedsSQLite TestStatementThatIsTooDeep
		TestMalformedStatementGetsSQLitesError TestSortsOfRowsThatStartAlike TestLargeSortsUnderEverySetting`},
	{reason: "it needs functions or collations that the program has registered", tests: `
		TestProgramsOwnNamesWin TestProgramsOwnNearMissFunctionsWin TestProgramsOwnSearchFunctionsWin
		TestPanicInTheProgramsFunction TestFailedStatementRunsOnce TestGoCollation TestGoCollationPanics
		TestCancelledOrFull TestCancelledAlterReportsOnlyThat TestUpgradeOnOpen TestUpgradeOnOpenConflicts TestInspect
		TestRegexp TestLikeInAForeignCollation`},
	{reason: "it reads, copies, attaches, locks or exports a file, or opens one in another process", tests: `
		TestKilledWriter TestProcessesOpenAStaleFileAtOnce TestSharedCacheHasEveryCollation
		TestSharedCacheAttachedAndRestored TestSharedCacheNeverFallsBackToBinary TestSharedCacheConcurrently
		TestEmbeddedFileInASharedCache TestExclusiveLockingNeedsNoSharedMemory TestLockedFileThatAStatementDoesNotUse
		TestNoLockForAStatementWithoutTables TestExport TestExportKeepsPermissions TestDatabasesOfReleases
		TestFixtureOfSearchNames TestFixtureThatStayedOff TestFixtureOfTheSearchBox TestDumpAndRestore
		TestAttachedAndUTF16 TestAttachedFilesKeepTheirMeanings TestOldFileStaysOff TestAttachedOldFileStaysOff
		TestAttachedFileKeepsSQLitesLike TestFixtureOfTheStandardRules TestTwins`},
	{reason: "it opens its own databases, so it would only run again as it has", tests: `
		TestSQLThatReachesTheInnerDriver TestMockSeesSearchFunctionsAsWritten
		TestDifferential TestDifferentialSchedules TestDifferentialCases`},
	{reason: "dqlite cannot interrupt a statement, so an endless one would hold the leader", tests: `TestCancellation`},
	{reason: "its oracle sends a script as a query, which the bare client cannot", tests: `
		TestTablesAndColumnsNamedAsSearchFunctions`},
	{reason: "a trigram index serves only SQLite's own LIKE, and the test makes thousands of commits", tests: `
		TestTrigramsLoseNoCase`},

	{"ATTACH is refused", `has one database`, `TestPostgreSQLsPublic TestRangesBreakNoStatement TestPrefixInOtherPlaces
		TestSearchBoxOnAnAttachedFileInATransaction TestTokenizer`},
	{"a Go collation is refused", `written in Go|go_custom`, `TestAvailableCollations TestStartsWithAndStrpos
		TestViewsNameTheCollationsOfTheirSearches`},
	{"Export is refused", `export a backup`, `TestUpgradeAndExportKnowTheSearchBox TestUpgradeAndExportKnowTheSearchNames
		TestXTextProvider TestExportedCopyCanBeAltered`},
	{"a view whose LIKE would be SQLite's own is refused", `would answer its LIKE`, `
		TestLikeInAnOldFileFollowsOurCollations TestNoIndexOfSQLitesLikeAnswers TestFirstRunOfAViewHasTheCurrentMode
		TestSQLitesOwnRangeOfAnExpressionLosesNoRows`},
	{"text with a NUL is refused", `has a NUL`, `TestPrefixRowsAreAScans TestSearchBox`},
	{"the journal mode is the server's", `PRAGMA journal_mode:`, `TestAlterColumnRefused`},
	{"open rows do not stand in the way", `open rows`, `TestAlterColumnInTransaction`},
	{"checking the schema is a read, after which a transaction cannot wait to write", `database is locked`, `
		TestWriteWaitsAfterAChangeOfSchema TestDriverLeavesNoLock`},
	{"a step needs modernc's connection or its words", `driverConn type|lacks "SQL logic error"|lacks ".* \("`, `
		TestUnicodeLike TestMySQLTables TestStandardRulesLeavePlainSchemasAlone`},
	{"the extension has no way to give FTS5 a message", `error in tokenizer constructor`, `TestTokenizerArguments`},
	{"a step needs a later SQLite than Debian 12's 3.40", `function: (unhex|concat)|near "(ORDER|ALTER)"|SCAN one`, `
		TestLargeSorts TestCollationFollowsExpressions TestDerivedCollationGovernsEveryPlace TestAlterColumnInTransaction
		TestMorePlacesUseTheIndex`},
	{"in RETURNING, SQLite 3.40 gives each column the collation of the first", `RETURNING trim\(ci\)`, `
		TestDerivedCollationGovernsEveryPlace`},
	{"some queries need a later SQLite's concat; a line of counts follows", `function: concat|^map\[both`, `
		TestStandardRulesAgreeWithPostgres`},
}
