<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<KeePassFile>
	<Meta>
		<Generator>x</Generator>
		<DatabaseName/>
		<DatabaseNameChanged>2026-12-20T05:05:20Z</DatabaseNameChanged>
		<DatabaseDescription/>
		<DatabaseDescriptionChanged>2026-12-20T05:05:20Z</DatabaseDescriptionChanged>
		<DefaultUserName/>
		<DefaultUserNameChanged>2026-12-20T05:05:20Z</DefaultUserNameChanged>
		<MaintenanceHistoryDays>365</MaintenanceHistoryDays>
		<Color/>
		<MasterKeyChanged>2026-12-20T05:05:20Z</MasterKeyChanged>
		<MasterKeyChangeRec>-1</MasterKeyChangeRec>
		<MasterKeyChangeForce>-1</MasterKeyChangeForce>
		<MemoryProtection>
			<ProtectTitle>False</ProtectTitle>
			<ProtectUserName>False</ProtectUserName>
			<ProtectPassword>True</ProtectPassword>
			<ProtectURL>False</ProtectURL>
			<ProtectNotes>False</ProtectNotes>
		</MemoryProtection>
		<CustomIcons/>
		<RecycleBinEnabled>True</RecycleBinEnabled>
		<RecycleBinUUID>AAAAAAAAAAAAAAAAAAAAAA==</RecycleBinUUID>
		<RecycleBinChanged>2026-12-20T05:05:20Z</RecycleBinChanged>
		<EntryTemplatesGroup>AAAAAAAAAAAAAAAAAAAAAA==</EntryTemplatesGroup>
		<EntryTemplatesGroupChanged>2026-12-20T05:05:20Z</EntryTemplatesGroupChanged>
		<LastSelectedGroup>AAAAAAAAAAAAAAAAAAAAAA==</LastSelectedGroup>
		<LastTopVisibleGroup>AAAAAAAAAAAAAAAAAAAAAA==</LastTopVisibleGroup>
		<HistoryMaxItems>10</HistoryMaxItems>
		<HistoryMaxSize>6291456</HistoryMaxSize>
		<Binaries/>
	</Meta>
	<Root>
		<Group>
			<UUID>AAAAAAAAAAAAAAAAAAAAAQ==</UUID>
			<Name>Root</Name>
			<Notes/>
			<IconID>48</IconID>
			<Times>
				<LastModificationTime>2026-12-20T05:05:20Z</LastModificationTime>
				<CreationTime>2026-12-20T05:05:20Z</CreationTime>
				<LastAccessTime>2026-12-20T05:05:20Z</LastAccessTime>
				<ExpiryTime>2026-12-20T05:05:20Z</ExpiryTime>
				<Expires>False</Expires>
				<UsageCount>0</UsageCount>
				<LocationChanged>2026-12-20T05:05:20Z</LocationChanged>
			</Times>
			<IsExpanded>True</IsExpanded>
			<DefaultAutoTypeSequence/>
			<EnableAutoType>null</EnableAutoType>
			<EnableSearching>null</EnableSearching>
			<LastTopVisibleEntry>AAAAAAAAAAAAAAAAAAAAAA==</LastTopVisibleEntry>
			<Entry>
				<UUID>AAAAAAAAAAAAAAAAAAAAAg==</UUID>
				<IconID>0</IconID>
				<ForegroundColor/>
				<BackgroundColor/>
				<OverrideURL/>
				<Tags/>
				<Times>
					<LastModificationTime>2026-12-20T05:05:20Z</LastModificationTime>
					<CreationTime>2026-12-20T05:05:20Z</CreationTime>
					<LastAccessTime>2026-12-20T05:05:20Z</LastAccessTime>
					<ExpiryTime>2026-12-20T05:05:20Z</ExpiryTime>
					<Expires>False</Expires>
					<UsageCount>0</UsageCount>
					<LocationChanged>2026-12-20T05:05:20Z</LocationChanged>
				</Times>
				<String>
					<Key>Notes</Key>
					<Value>regrow share 1. Any 2 of 3 give the secret. Keep it private.
Label: practice
Set: 1d811de8-62d93b9b-1df9c457-1c276358

-----BEGIN REGROW SHARE-----
39EX2 EMJDA MSZQF XQQQQ QQSZQ VQQZQ QQPPC 8YCTR W35KX EGCYX DM0ZM 0ZARK
Q9A44 G25D0 QKXQE 3R84K 3QD5D XQQQQ QQQQ8 FRXNA ZEGR5 APUE5 XK5W2 HRX7V
YN7ZR Y64PT SJ6D6 AEG3T EWAG3 N7FKS KJDAV TZ228 CTG7E RHW5A SCTN8 02Q76
3A2T8 TDKT8 NAZ7X 0UEWF M5K0Q KVWM3 8MLJC Y92S0 Q5LPC 4CQWD CKCYS MM46W
QFJ0X MA7Z5 76D6Q 7Q6R4 N747H A2A7Z Y27ES ZQYD9 0EMYU 964Z6 W0927 FYGTM
8VMNG DNUDC 6TNWL DXMU3 MHGV7 6ZUN5 255LS 3VGK4 6SK7L HLKGW 4ECVK Z0M77
66ZEZ PCF4E 8SF27 LZVU5 PDNG4 0MU4X 7N67J Q9907 87W69 NR0MA LG5VT QT3EM
5TS3F WNF5T MAV8R TMYQT GH37Y NVY4K JYDYA 2QDGV 2C5VF 4YZZW N6Y96 3G4WM
2LWCF 0U0K0 LT7QS CMDMD T2AU0 4QV27 YXW0S YKW0W AAF53 K77SU K2AE8 HSNWL
F3DHS YYUVX 42CC2 M9YQQ QQQQQ QQQQP TEMHA NNL5G PXJC7 H0CUD EZGJN UGNDL
GC5WT Z4NA5 MNH5A 45DV9 S9AWK PT2LV S6NHU CSM2R 4DPHM 473EG FD7X6 KL9Q0
GTAF5 4D6GD 79WNF 8CX2N 9T4WG 8LZJQ Z9CND KKCQ8 MYNYT 0JLZ3 76VJT DRQ7X
4R69M H4W84 Z0904 45UQQ K6ELG 0E8TF
-----END REGROW SHARE-----
</Value>
				</String>
				<String>
					<Key>Password</Key>
					<Value ProtectInMemory="True"/>
				</String>
				<String>
					<Key>Title</Key>
					<Value>Family &quot;vault&quot;</Value>
				</String>
				<String>
					<Key>URL</Key>
					<Value/>
				</String>
				<String>
					<Key>UserName</Key>
					<Value/>
				</String>
				<AutoType>
					<Enabled>True</Enabled>
					<DataTransferObfuscation>0</DataTransferObfuscation>
					<DefaultSequence/>
				</AutoType>
				<History/>
			</Entry>
		</Group>
		<DeletedObjects/>
	</Root>
</KeePassFile>
