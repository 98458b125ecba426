-- What schema 1 held after the first release had run it: a dump of its rows, with the host renamed.
-- Two campaigns are finished, one was cut off in mid-slice, and the others have not started.
CREATE TABLE nehive.migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
ALTER TABLE ONLY nehive.migrations
    ADD CONSTRAINT migrations_pkey PRIMARY KEY (version);
DELETE FROM nehive.settings;
INSERT INTO nehive.campaigns VALUES
	('f283b9ca-d219-4e75-a255-0e0827d8aeb8', 'finished', 'ss1', '{"seed": 0, "method": {"ss1": {"orders": "all"}}, "reverse": false}', 1, NULL, '2026-12-24 10:07:01.443266+00'),
	('6054235d-dbe5-4695-9764-ff25ba535cde', 'workshop', 'auto', '{"seed": 0, "method": {"auto": {"time": {"secs": 0, "nanos": 200000000}}}, "reverse": false}', 1, NULL, '2026-12-24 10:07:03.077764+00'),
	('ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 'ties', 'ss2', '{"seed": 0, "method": {"ss2": {"keep": 3, "orders": "all"}}, "reverse": false}', 1, NULL, '2026-12-24 10:07:03.491774+00'),
	('2caa0f03-fb81-46cd-9396-d0b432aa8e3a', 'width', 'beam', '{"seed": 0, "method": {"beam": {"budget": {"work": 8}}}, "reverse": false}', 1, NULL, '2026-12-24 10:07:04.195395+00'),
	('7a2c97c2-081c-4912-a967-2c5c7b2496b7', 'iterations', 'ig', '{"seed": 0, "method": {"ig": {"budget": {"work": 100}}}, "reverse": false}', 1, NULL, '2026-12-24 10:07:04.329735+00'),
	('c107374a-b3e9-4473-a312-4fac630187c3', 'time', 'auto', '{"seed": 0, "method": {"auto": {"time": {"secs": 0, "nanos": 100000000}}}, "reverse": false}', 1, NULL, '2026-12-24 10:07:04.422473+00'),
	('e59e501f-8a02-439d-867c-7fced6289d07', 'paused', 'neh', '{"seed": 0, "method": {"neh": {"order": "0", "priority": "total", "tie_break": "first"}}, "reverse": false}', 1, 'paused', '2026-12-24 10:07:04.596442+00'),
	('352f7d11-9be6-4119-84b3-219b2d68c9ca', 'cancelled', 'neh', '{"seed": 0, "method": {"neh": {"order": "0", "priority": "total", "tie_break": "first"}}, "reverse": false}', 1, 'cancelled', '2026-12-24 10:07:04.736333+00');
INSERT INTO nehive.instances VALUES
	('\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', 50, 5, '{12,26,27,52,24,72,89,97,30,57,29,86,53,62,68,16,10,16,8,58,22,16,36,45,76,61,72,28,77,70,69,96,50,90,72,71,47,41,52,56,86,9,42,39,56,16,56,86,95,55,54,8,2,86,89,53,69,45,15,23,64,87,86,98,42,96,84,43,59,26,79,62,92,22,87,68,52,73,43,17,98,82,99,85,38,87,66,84,93,24,40,67,83,6,82,74,33,61,46,55,22,3,7,51,47,23,53,8,97,7,47,95,62,79,99,55,42,3,46,89,21,59,21,71,20,90,77,50,18,65,68,38,71,33,3,14,12,95,13,45,42,1,70,3,89,41,66,60,32,96,40,24,4,28,16,63,17,58,48,42,23,58,16,8,70,75,71,30,42,69,4,88,80,26,77,31,63,71,26,46,87,60,59,95,20,25,86,75,44,71,47,8,52,74,91,70,8,25,82,8,1,44,86,28,34,49,99,48,4,72,59,80,53,42,40,11,76,54,81,82,93,94,98,56,60,38,75,36,38,59,5,63,9,50,59,43,57,78,12,43,82,76,80,43,72,33,34,88,51,10}'),
	('\xa18c4e802e4b51fb7823625436cda78090a18906f99f0d6f6cc6cd654d53aeb1', 8, 4, '{45,60,35,50,30,25,40,65,25,40,20,15,80,55,70,90,10,15,25,20,55,70,30,45,65,35,45,25,20,45,60,75}');
INSERT INTO nehive.entries OVERRIDING SYSTEM VALUE VALUES
	(1, 'f283b9ca-d219-4e75-a255-0e0827d8aeb8', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 3, 2.7600000000000003e-05, 3, 96, 0.061636099, 2835, 5, '{41,4,21,1,33,28,47,22,29,35,48,24,36,46,16,43,20,39,44,50,8,19,34,11,30,9,10,32,23,5,6,17,49,7,15,13,45,3,38,37,18,2,40,26,14,42,25,27,12,31}', false, 2850, '2026-12-24 10:07:02.862333+00'),
	(2, '6054235d-dbe5-4695-9764-ff25ba535cde', 0, 'workshop', '\xa18c4e802e4b51fb7823625436cda78090a18906f99f0d6f6cc6cd654d53aeb1', '{"Oak table",Bookshelf,Bench,Wardrobe,Stool,Desk,"Bed frame",Cabinet}', '{Saw,Plane,Sand,Paint}', 1, false, NULL, 435, 1, 0.2, 1, 0, 0.013216068, 485, NULL, '{5,2,8,1,4,3,7,6}', true, 485, '2026-12-24 10:07:03.244817+00'),
	(3, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 8, 4.1400000000000003e-05, 2, 24, 0.079208848, 2835, 0, '{41,4,5,21,35,44,10,23,32,39,6,17,49,20,46,9,48,24,30,7,15,13,45,36,16,11,37,29,3,43,38,50,25,34,8,47,40,19,18,2,26,14,1,33,28,42,22,27,12,31}', false, 2850, NULL),
	(4, '2caa0f03-fb81-46cd-9396-d0b432aa8e3a', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 8.280000000000001e-05, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(5, '7a2c97c2-081c-4912-a967-2c5c7b2496b7', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 0.001035, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(6, 'c107374a-b3e9-4473-a312-4fac630187c3', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 0.1, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(7, 'e59e501f-8a02-439d-867c-7fced6289d07', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 1.875e-05, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL),
	(8, '352f7d11-9be6-4119-84b3-219b2d68c9ca', 0, 'ta036', '\x52f1815619b4c8cc844177802b692d998acc475e6a328c6b7b472c611362e394', NULL, NULL, 1, false, 2829, 2793, 1, 1.875e-05, 0, 0, 0, NULL, NULL, NULL, false, NULL, NULL);
INSERT INTO nehive.heartbeats VALUES
	('26fa4cef-10ba-4cce-ab2c-fb47b03c4f68', 'node/26fa4cef10ba', 'node', 1, 'avx2', '0.1.0', 4, 42.89446032910461, '2026-12-24 10:07:03.575788+00');
INSERT INTO nehive.improvements VALUES
	(1, 2835, 0.020883639, '2026-12-24 10:07:02.717005+00'),
	(2, 485, 0.013216068, '2026-12-24 10:07:03.245664+00'),
	(3, 2835, 0.039911806, '2026-12-24 10:07:03.920148+00');
INSERT INTO nehive.migrations VALUES
	(1, 'campaigns', '2026-12-24 10:07:01.125887+00', true, '\x12231933c18da2b161201e2041278b4146759bf8fa2e275bee064eb0711d0d3093e4897312fc035930cbf38855f3a472', 129733126);
INSERT INTO nehive.results VALUES
	(1, 1, 0, 32, 32, 2835, 5, 'node/26fa4cef10ba', 0.020883639, '2026-12-24 10:07:02.713024+00'),
	(2, 1, 32, 64, 32, 2835, 37, 'node/26fa4cef10ba', 0.020796268, '2026-12-24 10:07:02.804194+00'),
	(3, 1, 64, 96, 32, 2835, 68, 'node/26fa4cef10ba', 0.019956192, '2026-12-24 10:07:02.862333+00'),
	(4, 2, 0, 200, 0, 485, NULL, 'node/26fa4cef10ba', 0.013216068, '2026-12-24 10:07:03.244817+00'),
	(5, 3, 0, 12, 12, 2835, 0, 'node/26fa4cef10ba', 0.039911806, '2026-12-24 10:07:03.919362+00'),
	(6, 3, 12, 24, 12, 2835, 12, 'node/26fa4cef10ba', 0.039297042, '2026-12-24 10:07:04.087776+00');
INSERT INTO nehive.settings VALUES
	(true, '1d5e04c5-f481-415f-85be-57d4f1cf6793', '00:00:20', 3, 10);
INSERT INTO nehive.slices OVERRIDING SYSTEM VALUE VALUES
	(8, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 3, 36, 48, 'queued', '2026-12-24 10:07:03.791689+00', NULL, 0, 0, NULL),
	(9, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 3, 48, 60, 'queued', '2026-12-24 10:07:03.791689+00', NULL, 0, 0, NULL),
	(10, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 3, 60, 72, 'queued', '2026-12-24 10:07:03.791689+00', NULL, 0, 0, NULL),
	(11, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 3, 72, 84, 'queued', '2026-12-24 10:07:03.791689+00', NULL, 0, 0, NULL),
	(12, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 3, 84, 96, 'queued', '2026-12-24 10:07:03.791689+00', NULL, 0, 0, NULL),
	(7, 'ad5fa515-a8fc-4cf7-9372-54f0b29ee647', 3, 24, 36, 'running', '2026-12-24 10:07:04.109163+00', '26fa4cef-10ba-4cce-ab2c-fb47b03c4f68', 0, 0, NULL),
	(13, '2caa0f03-fb81-46cd-9396-d0b432aa8e3a', 4, 0, 8, 'pending', NULL, NULL, 0, 0, NULL),
	(14, '7a2c97c2-081c-4912-a967-2c5c7b2496b7', 5, 0, 100, 'pending', NULL, NULL, 0, 0, NULL),
	(15, 'c107374a-b3e9-4473-a312-4fac630187c3', 6, 0, 100, 'pending', NULL, NULL, 0, 0, NULL),
	(16, 'e59e501f-8a02-439d-867c-7fced6289d07', 7, 0, 1, 'pending', NULL, NULL, 0, 0, NULL),
	(17, '352f7d11-9be6-4119-84b3-219b2d68c9ca', 8, 0, 1, 'pending', NULL, NULL, 0, 0, NULL);
INSERT INTO nehive.tallies VALUES
	(1, 2841, 6),
	(1, 2853, 6),
	(1, 2835, 12),
	(1, 2838, 20),
	(1, 2839, 2),
	(1, 2840, 24),
	(1, 2850, 26),
	(3, 2838, 2),
	(3, 2841, 1),
	(3, 2844, 1),
	(3, 2835, 18),
	(3, 2836, 1),
	(3, 2842, 1);
SELECT pg_catalog.setval('nehive.entries_id_seq', 8, true);
SELECT pg_catalog.setval('nehive.slices_id_seq', 17, true);
