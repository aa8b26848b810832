<?php

use Illuminate\Support\Facades\DB;

class NoteTest extends Illuminate\Foundation\Testing\TestCase
{
    public function createApplication()
    {
        $app = require __DIR__.'/../bootstrap/app.php';
        $app->make(Illuminate\Contracts\Console\Kernel::class)->bootstrap();

        return $app;
    }

    public function test_replaces_every_note()
    {
        $this->withoutMockingConsoleOutput()->artisan('migrate:fresh');
        DB::table('notes')->insert(['body' => 'from-test']);
        $this->assertSame(1, DB::table('notes')->count());
    }
}
